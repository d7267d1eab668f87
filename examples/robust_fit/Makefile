# The same program as CMakeLists.txt builds, with make and pkg-config.

POLARGEN ?= $(shell pkg-config --variable=polargen polargen)
CPPFLAGS += -Igenerated $(shell pkg-config --cflags polargen)
CFLAGS += $(shell pkg-config --variable=solver_cflags polargen)
LDLIBS += $(shell pkg-config --libs polargen)

fit: main.o generated/robust_fit.o
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

main.o generated/robust_fit.o: generated/robust_fit.h

# polargen leaves an unchanged file alone, so touch tells make that both are up to date.
generated/%.h generated/%.c: %.lua
	$(POLARGEN) emit $< -o generated --depfile generated/$*.d
	touch generated/$*.h generated/$*.c

clean:
	rm -rf fit main.o generated

-include $(wildcard generated/*.d)
.PRECIOUS: generated/%.h generated/%.c
.PHONY: clean
