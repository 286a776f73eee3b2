"""The inner loops of the search. `search.native` compiles them, so they allocate nothing.

Each function takes the `Search` as `s`. An index of -1 stands for none.
"""
