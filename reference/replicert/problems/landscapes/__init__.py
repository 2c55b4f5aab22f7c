"""What an audit must know of each problem: where to search, how to sample, what is wrong."""
