"""A plant as tables: the schema, and reading, importing, editing and writing them."""
