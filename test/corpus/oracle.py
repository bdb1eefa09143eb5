"""Renders files in their own tools. Reads a list of jobs as JSON, and prints the messages of each."""

import json
import os
import sys


def jinja(path, values):
    import jinja2

    folder, name = os.path.split(path)
    text = jinja2.Environment(loader=jinja2.FileSystemLoader(folder)).get_template(name).render(values)
    return [["system", text]]


def prompty_1(path, values):
    import prompty

    return [[message["role"], message["content"]] for message in prompty.prepare(prompty.load(path), values)]


def prompty_2(path, values):
    import prompty

    agent = prompty.load(path)
    # Only the TypeScript runtime has Nunjucks, which is its Jinja2.
    if agent.template and agent.template.format.kind == "nunjucks":
        agent.template.format.kind = "jinja2"

    def content(message):
        return [part.value if part.kind == "text" else part.source for part in message.parts]

    return [[message.role, "|".join(content(message))] for message in prompty.prepare(agent, values)]


render = {"jinja2": jinja, "prompty-1": prompty_1, "prompty-2": prompty_2}[sys.argv[1]]
json.dump([render(job["path"], job["values"]) for job in json.load(sys.stdin)], sys.stdout)
