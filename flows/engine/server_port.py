"""The start of the server's process. Its parent waits for the port, so nothing slow comes first."""

import os
import signal
import socket
import sys

PORT_TAKEN = "taken"

if __name__ == "__main__":
    port, kind, parent = sys.argv[1:]
    # Ctrl+C or a service's stop reaches the whole group, but the parent still has records to send.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    try:
        listener = socket.create_server(("127.0.0.1", int(port)))
    except OSError:
        print(PORT_TAKEN, flush=True)  # not shown: the parent reads it
        sys.exit()
    print(listener.getsockname()[1], flush=True)  # not shown: the parent reads it

    from flows.engine.server_process import serve

    serve(listener, int(parent), with_ui=kind == "ui")
    # Nothing is left to save, and the interpreter takes a second to unload Prefect.
    os._exit(0)
