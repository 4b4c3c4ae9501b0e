apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [coordinator.yaml, workers.yaml]
# Where you pushed the image of deploy/docker.
images:
  - {name: birook, newName: registry.example.org/birook, newTag: 0.1.0}
