"""What a `Problem` is made from: distributions, names and correlations, each checked."""
