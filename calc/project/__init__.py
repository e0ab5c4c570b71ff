"""Reading a project folder: YAML, tables and materials, with errors that name the file and the line."""
