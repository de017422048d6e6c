"""The SPARQL endpoint and its page.

The server process speaks HTTP and never opens the data. Only ending a process stops Oxigraph, so
each request is a task for a worker process, which reads a snapshot of the store folder.

    server, app, access, protocol, relay, pool      run in the server
    worker, tasks, results, classes, resources      run in the workers
"""
