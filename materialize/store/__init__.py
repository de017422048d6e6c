"""Where the closure goes: files, Oxigraph stores and store folders."""
