"""The `stablepop` command, which hands the lessons out."""
