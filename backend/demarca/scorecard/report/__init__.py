"""A printable HTML report of one plan or a comparison, in one file that needs no network."""
