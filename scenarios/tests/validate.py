"""Usage: validate.py SCHEMA FOLDER. Fails unless the folder holds scenarios, and all are valid."""

import json
import sys
from pathlib import Path

import jsonschema
import yaml


def main(schema_path: str, folder: str) -> None:
    schema = json.loads(Path(schema_path).read_text())
    files = sorted(Path(folder).rglob("*.yaml"))
    if not files:
        sys.exit(f"{folder} holds no scenario")
    for file in files:
        # Through JSON, where every key is a string.
        scenario = json.loads(json.dumps(yaml.safe_load(file.read_text()), default=str))
        jsonschema.validate(scenario, schema)


if __name__ == "__main__":
    main(*sys.argv[1:])
