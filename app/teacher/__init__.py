"""The teacher's page, which shows what the class has answered."""
