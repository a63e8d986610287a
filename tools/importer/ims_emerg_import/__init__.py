"""ims-emerg-import: brings an operator's boundaries and cells into a directory of tables."""
