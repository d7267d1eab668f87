# Prints the table that base/embedded.h declares.
#   cmake -DROOT=<folder> -DFILES=<paths under it> -DOUTPUT=<C file> -P embed.cmake

set(rows "")
foreach(path IN LISTS FILES)
  file(READ "${ROOT}/${path}" bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND rows "    {\"${path}\", \"${bytes}\"},\n")
endforeach()

file(WRITE "${OUTPUT}" "#include \"base/embedded.h\"

#pragma GCC diagnostic ignored \"-Woverlength-strings\"

const embedded embedded_files[] = {
${rows}    {0, 0}};
")
