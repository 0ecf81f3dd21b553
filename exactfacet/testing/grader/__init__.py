"""The grader: reading or running a separator's answers, and the exact verdict on each.

Its oracle, the search for the valid inequality and the facet nearest to an answer, stays apart from the
solver's separation and strengthening on purpose. It shares only the questions that a `Hull` answers and the
lists of facets. A face that it accepts, other than the case's own, must also pass the stand-alone checker.
"""
