# For a copy of this folder in src/modules/ of a Kamailio source tree.

include ../../Makefile.defs
auto_gen=
NAME=ims_emerg.so

DEFS += -D_GNU_SOURCE -I../.. -fvisibility=hidden $(shell pkg-config --cflags libxml-2.0)
LIBS += -lcares -lcurl -lxml2 -ljansson -lcsv -lgeos_c -lnettle -lunistring -lz -lm

override sources = $(wildcard *.c */*.c */*/*.c)

include ../../Makefile.modules
