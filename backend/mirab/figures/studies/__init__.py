"""Each kind of study in words, tables and charts."""
