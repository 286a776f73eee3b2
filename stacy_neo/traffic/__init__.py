"""The costs of roads and turns: the default model, profiles, measured speeds and learning."""
