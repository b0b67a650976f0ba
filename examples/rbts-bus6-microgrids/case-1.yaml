# Section 5.3 leaves out the upstream grid's failures, and the need for a link to it.
version: 1
extends: model.yaml
name: Case I, internal protection
distribution:
  control: {upstream: null}
  supplies: [{id: upstream, mttf: never}]
