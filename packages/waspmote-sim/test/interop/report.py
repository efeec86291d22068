"""What the Python clients share: each prints what it saw as JSON, and the Jest test judges it."""

import faulthandler
import json
import logging

LIMIT_SECONDS = 100

seen = {"errors": []}


class ErrorLog(logging.Handler):
    """Both libraries log, and do not raise, what goes wrong in their readers."""

    def emit(self, record):
        seen["errors"].append(self.format(record))


def run(client):
    # A client that hangs ends here, with the line on which it was waiting.
    faulthandler.dump_traceback_later(LIMIT_SECONDS, exit=True)
    logging.getLogger().addHandler(ErrorLog(logging.ERROR))
    client()
    print(json.dumps(seen))
