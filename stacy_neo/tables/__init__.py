"""A whole network as pandas tables, with its layers, and what each column means."""
