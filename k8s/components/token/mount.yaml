apiVersion: apps/v1
kind: Deployment
metadata:
  name: hgsa
spec:
  template:
    spec:
      containers:
        - name: server
          volumeMounts:
            - name: tokens
              mountPath: /etc/hgsa/tokens
              readOnly: true
      volumes:
        - name: tokens
          secret:
            secretName: hgsa-tokens
