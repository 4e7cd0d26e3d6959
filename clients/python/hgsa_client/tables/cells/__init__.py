"""The first stage: any kind of file becomes sheets of cells."""
