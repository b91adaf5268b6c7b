"""Speed and memory, as ratios to baselines from the same run: python -m benchmarks"""
