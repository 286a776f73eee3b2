"""The paper's own algorithms, written to be read beside it. `docs/paper.md` is the guide."""
