devsmith: 1
doc: The python target with a line of its own on top.
extends: python
