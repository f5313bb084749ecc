"""A lower bound on the score, by branching, cutting and pricing over all possible trips."""
