from hgsa_service.cli import main

main()
