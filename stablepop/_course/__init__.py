"""The `stablepop` command, which hands the lessons out and marks them."""
