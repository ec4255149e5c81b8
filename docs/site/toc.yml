- name: Manual
  href: docs/
- name: Types
  href: api/
