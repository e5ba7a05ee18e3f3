"""The lessons as files: a working copy, the app, static pages and the teacher's kit."""
