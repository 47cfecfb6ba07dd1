"""Models of any size."""


def patches(count: int, derivative: str = "D^1") -> str:
    """SIR in a ring of patches, in which each is infected by itself and by the next."""
    lines = []
    for k in range(count):
        infection = f"S{k}*(I{k} + I{(k + 1) % count})/200"
        slopes = {"S": f"-{infection}", "I": f"{infection} - I{k}/50", "R": f"I{k}/50"}
        lines += [f"{derivative} {name}{k} = {slope}" for name, slope in slopes.items()]
        lines.append(f"S{k}(0) = {20 + k}; I{k}(0) = 15; R{k}(0) = 10")
    return "\n".join(lines)
