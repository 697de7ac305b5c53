"""Behind the facade: options, results, the engine of one language, routing among several, and making edits."""
