"""What is maximised. Each objective is one module, and one line in `question.OBJECTIVES`."""
