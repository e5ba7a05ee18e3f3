"""The water level of a river at its yearly peak, by the Manning-Strickler formula."""


def level(run):
    flow, smoothness, bed, upstream, width = run
    slope = (upstream - bed) / 5000
    depth = (flow / (width * smoothness * slope**0.5)) ** 0.6
    return {"depth": depth, "level": bed + depth}
