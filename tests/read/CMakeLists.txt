polargen_unit_test(read_numbers test_numbers.c)
polargen_unit_test(read_tables test_tables.c expect.c)
polargen_unit_test(read_formats test_formats.c expect.c)
