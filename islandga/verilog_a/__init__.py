"""The Verilog-A front end: from a module's text to a `Model`. Internal.

`islandga.kernel.user_models.load_model` loads a .va file. `model_from_text(text, path, included)`
does so from stored texts, without reading the disk. Both return an ordinary `Model`, for which
`evaluator_for` and `models.reference` serve any card:

- Names are in lower case. `terminals` are the electrical ports, `pins` all ports in the module's
  order, and the quantities `i<terminal>`, `q<terminal>` and, with ports d and s, `qds`.
- `parameters` has every parameter. An integer with a few choices is in its `switches`.
- `instance` has `temp`, `m`, and the instance parameters. These are in `parameters` too, since a
  card's value serves the instances that give none.
- `rules` are the ranges, and the calls of $error, $fatal, $finish and $warning. A record's range
  includes its limits; `verilog_a.declarations[name].excluded` has those that are not allowed.
- `nodes` are all the unknowns that any card may need.
- `verilog_a` is a `VerilogAModule`: the module's `name`, `path`, `text`, `included` texts and their
  `digest`, its `thermal_ports`, `integers` and `instance_parameters`.

`model.bind` gives the model with its ports renamed, a parameter tied to the card's polarity, or
more instance parameters. `dataclasses.replace` can then set `name`, `kinds`, `family`, `pins` and
the order of `terminals`.

A kernel is compiled for each `Configuration`, at its first use. That is decided by the card's
integers, and by which branches collapse whatever the varied parameters are. So varying a
resistance from zero needs one more build, and varying any other real parameter needs none.

The text passes through `preprocessor`, `parser`, `declarations`, `execution` and `elaboration` to a
`Circuit`, which is cached. `configuration`, `network` and `equations` specialise that for a card.
"""
