"""`python -m demarca.api.openapi` prints the API's description, to generate a client from."""

import json

from demarca.api.app import create_routes

if __name__ == "__main__":
    print(json.dumps(create_routes().openapi(), indent=2))
