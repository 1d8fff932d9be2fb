"""What the text of one cell means: words, age labels and printed figures."""
