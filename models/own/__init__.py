"""The models that come with a user's problem, held to the same limits and checks as ours."""
