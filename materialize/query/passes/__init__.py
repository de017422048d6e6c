"""The passes of the compiler. Each takes a query and the compilation, and returns a query."""
