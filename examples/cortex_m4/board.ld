/* A part with 256 KB of flash and 128 KB of RAM, at addresses that Arm's MPS2 AN386 has. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 128K
}
ENTRY(board_reset)

SECTIONS {
  .text : {
    LONG(stack_top)
    KEEP(*(.vectors))
    *(.text* .rodata*)
  } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) } > FLASH
  .data : ALIGN(4) {
    data_start = .;
    *(.data*)
    data_end = ALIGN(4);
  } > RAM AT > FLASH
  .bss : ALIGN(4) {
    *(.bss* COMMON)
    bss_end = ALIGN(4);
  } > RAM
  data_image = LOADADDR(.data);
  stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
