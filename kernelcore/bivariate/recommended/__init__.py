"""The recommended estimate of two variables: normal mixtures, fitted in several views of the data."""
