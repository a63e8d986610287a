# For a copy of the module in a Kamailio source tree, whose rules make its HTML.

docbook_dir = ../../../../doc/docbook
docs = ims_emerg.xml

include $(docbook_dir)/Makefile.module
