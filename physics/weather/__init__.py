"""The sun, the sky, the clock of a run, and the measured inputs that take their place."""

from physics.weather.exposure import Weather, logged_or, step_means, weather_for

__all__ = ["Weather", "logged_or", "step_means", "weather_for"]
