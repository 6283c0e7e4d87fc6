"""What a program that reads our JSON relies on."""


def shape(value, path=""):
    """Each path to a value, with its type. The items of a list share one path."""
    if isinstance(value, dict):
        parts = [shape(item, f"{path}.{key}") for key, item in value.items()]
    elif isinstance(value, list):
        parts = [shape(item, f"{path}[]") for item in value]
    else:
        parts = []
    kind = "number" if type(value) in (int, float) else type(value).__name__
    return {f"{path}: {kind}"}.union(*parts)


def evidence_shape(evidence):
    """Without each stage's `data`, which only a whole run of an hour has."""
    stages = {name: {**stage, "data": {}} for name, stage in evidence["stages"].items()}
    return shape({**evidence, "stages": stages})


def covers(new, old):
    """Whether `new` says all that `old` says. It may have more keys."""
    if isinstance(old, dict):
        return all(key in new and covers(new[key], item) for key, item in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(covers, new, old))
    return new == old
