"""One reader for each family of files. Each turns a file into tables."""
