"""Any kind of file becomes sheets of cells."""
