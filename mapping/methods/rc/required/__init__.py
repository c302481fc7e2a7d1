"""Members whose bars are not drawn, and what would pass in those whose bars fail.

`design` chooses between drawn bars, stated ones (`as_stated`) and none. With none, `concrete_only` has the rules that
need no bars. Under forces, `demands` makes the loads of each place, `areas` and `stirrup_areas` find the steel they
need, `choice` turns areas into bars, `proposal` checks those as stated bars, and `report` words it all.
"""
