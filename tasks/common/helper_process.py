"""A child process that makes the calls that its parent sends, and ends when its parent does."""

import os
import pickle
import signal
import sys
import warnings
from typing import IO

from tasks.common.process_tuning import tune_process

_LENGTH_BYTES = 8


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """Empty if the other end has gone."""
    length = int.from_bytes(pipe.read(_LENGTH_BYTES))
    message = pipe.read(length)
    return message if len(message) == length else b""


def serve(calls: IO[bytes], answers: IO[bytes]) -> None:
    """A call that fails gets an empty answer. The parent makes it again, and so sees the error."""
    while message := receive(calls):
        try:
            function, arguments = pickle.loads(message)
            with warnings.catch_warnings(record=True) as raised:
                result = function(*arguments)
            answer = pickle.dumps((result, [each.message for each in raised]), protocol=5)
        except Exception:
            answer = b""
        send(answers, answer)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Its frames are small: polars' threads would spend longer waking than working.
    os.environ["POLARS_MAX_THREADS"] = "1"
    tune_process()
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as private:
        # What a library prints must not pass for an answer.
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        serve(sys.stdin.buffer, private)
    os._exit(0)
