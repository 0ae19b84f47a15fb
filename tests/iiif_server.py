"""A library's IIIF server on loopback, and its manifests."""

import io
import json
import threading
import time
from contextlib import contextmanager

from PIL import Image
from werkzeug import Request, Response
from werkzeug.serving import make_server


class Library:
    """`answers` holds, for a path, a document or a function that makes the response. `asked` lists time and path."""

    def __init__(self):
        self.url, self.answers, self.asked = "", {}, []

    def __call__(self, environ, start_response):
        path = Request(environ).path
        self.asked.append((time.monotonic(), path))
        answer = self.answers.get(path, lambda: Response(status=404))
        return (answer() if callable(answer) else Response(json.dumps(answer)))(environ, start_response)

    def times(self, path):
        return [when for when, asked in self.asked if asked == path]

    def publish(self, path, document):
        self.answers[path] = document
        return self.url + path

    def picture(self, path, size=(300, 200)):
        image = size if isinstance(size, Image.Image) else Image.new("L", size, 240)
        image.save(buffer := io.BytesIO(), "JPEG", quality=92)
        return self.publish(path, lambda: Response(buffer.getvalue(), mimetype="image/jpeg"))

    def manifest_3(self, name, canvases, size=(600, 400)):
        """Each canvas is a list of an image's URL, or a body, and the fragment that places it."""
        items = []
        for number, images in enumerate(canvases, 1):
            canvas = f"{self.url}/{name}/c{number}"
            annotations = [
                {"id": f"{canvas}/a{index}", "type": "Annotation", "motivation": "painting", "target": canvas + place}
                | {"body": body if isinstance(body, dict) else {"id": body, "type": "Image"}}
                for index, (body, place) in enumerate(images)
            ]
            page = {"id": f"{canvas}/page", "type": "AnnotationPage", "items": annotations}
            items.append({"id": canvas, "type": "Canvas", "width": size[0], "height": size[1], "items": [page]})
        path, context = f"/{name}/manifest.json", "http://iiif.io/api/presentation/3/context.json"
        head = {"@context": context, "id": self.url + path, "type": "Manifest", "label": {"none": [name]}}
        return self.publish(path, head | {"items": items})

    def manifest_2(self, name, resources, size=(600, 400)):
        canvases = [
            {"@id": (canvas := f"{self.url}/{name}/c{number}"), "@type": "sc:Canvas"}
            | {"width": size[0], "height": size[1], "images": [{"resource": resource, "on": canvas}]}
            for number, resource in enumerate(resources, 1)
        ]
        path = f"/{name}/manifest"
        head = {"@id": self.url + path, "@type": "sc:Manifest", "label": name}
        return self.publish(path, head | {"sequences": [{"canvases": canvases}]})


@contextmanager
def serving():
    library = Library()
    server = make_server("127.0.0.1", 0, library, threaded=True)
    library.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    try:
        yield library
    finally:
        server.shutdown()
