"""Wave crest and air-gap extremes by LH-moments."""
