"""Device files.

A *document* is the tables of a file as plain dictionaries. `saving` makes one of a device, and
`toml` spells it. `loading` builds the device again with the classes that `catalogue` knows, after
`overrides` has changed the document. `chains` and `circuits` hold the syntax of the wiring, and
`limits` what a file may ask for.
"""

FORMAT = 1
"""The newest format version. Whatever an earlier one means, it must mean for ever."""
