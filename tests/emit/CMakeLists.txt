polargen_unit_test(base base.c)
polargen_unit_test(paste paste.c)
