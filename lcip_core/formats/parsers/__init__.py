"""One parser for each format. Each turns text into a `Listing`, and leaves the rules to `assemble`."""
