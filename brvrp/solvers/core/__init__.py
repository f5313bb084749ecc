"""What all solvers share: the day as arrays, the scheduler and the packer."""
