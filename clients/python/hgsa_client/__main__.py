from hgsa_client.cli import main

main()
