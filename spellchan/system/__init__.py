"""What depends on the operating system: cores, memory, forks, locks, pipes and replacing files."""
