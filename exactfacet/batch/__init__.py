"""Many queries on one set: executors, the journal that resumes them, and reports."""
