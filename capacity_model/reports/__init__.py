"""One plan as tables, sentences, charts and documents."""
