def fixed(counts, seed):
    return counts[1] < 1250
