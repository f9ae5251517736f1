from capacity_model.cli import main

raise SystemExit(main())
