"""Third stage: builds one of our two models, and maps its solutions back."""
