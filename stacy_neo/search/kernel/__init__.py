"""The inner loops of the search. `search.native` compiles them, so they allocate nothing.

Each function takes the `Search` as `s`. An index of -1 stands for none. A pair of fields
`first_x` and `end_x` is a range of rows in another table, with the end left out.
"""
