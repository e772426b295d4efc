// Prints Compose files as `docker compose config --format json` does, with the loader that Compose itself uses.
package main

import (
	"context"
	"log"
	"os"

	"github.com/compose-spec/compose-go/v2/cli"
)

func main() {
	options, err := cli.NewProjectOptions(os.Args[1:], cli.WithOsEnv, cli.WithEnvFiles(), cli.WithDotEnv)
	check(err)
	project, err := options.LoadProject(context.Background())
	check(err)
	text, err := project.MarshalJSON()
	check(err)
	os.Stdout.Write(text)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
